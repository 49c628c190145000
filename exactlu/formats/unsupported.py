"""The formats that are recognised only to be refused by name, each with a remedy."""

from __future__ import annotations

import re

from .archives import is_tar, listed_names

_SIGNATURE_BYTES = 8
_SAVE_SHEET = "Save the sheet as .xlsx or CSV"
_PASTE = "Copy the matrix, and paste it as text"
_UNPACK = "Unpack it, and give the matrix file"
_EXPORT_FROM_MATLAB = "In MATLAB, run writematrix(full(A), 'A.csv')"
_SAVE_AS_TEXT_IN_OCTAVE = "In Octave, load it and run save('-text', 'A.txt', 'A')"
# A pattern for the first bytes of each format, with the format's description and a remedy.
_DESCRIPTIONS_BY_SIGNATURE = {
    rb"MATLAB 7\.3 MAT-file": (
        f"a MATLAB .mat file of version 7.3, which is HDF5. {_EXPORT_FROM_MATLAB}, or save it with "
        "-v7, load that with scipy.io.loadmat and pass the array"
    ),
    rb"MATLAB [0-9.]+ MAT-file": (
        f"a binary MATLAB .mat file. {_EXPORT_FROM_MATLAB}, or load it with scipy.io.loadmat and "
        f"pass the array. {_SAVE_AS_TEXT_IN_OCTAVE}"
    ),
    rb"Octave-1-[LB]": f"a binary Octave file. {_SAVE_AS_TEXT_IN_OCTAVE}",
    rb"\x89HDF\r\n": "an HDF5 file. Load the dataset with h5py, and pass dataset[()]",
    rb"CDF[\x01\x02\x05]": "a NetCDF file. Load the variable with xarray, and pass its values",
    rb"\xd0\xcf\x11\xe0": (
        "an old Excel (.xls) or Word file, or a workbook with a password. Save the matrix as .xlsx "
        "or CSV, with no password"
    ),
    rb"PAR1[\x00-\x1f]": "a Parquet file. Load it with pandas.read_parquet, and pass the frame",
    rb"ARROW1\0|FEA1\0": "a Feather file. Load it with pandas.read_feather, and pass the frame",
    rb"SQLite format 3\0": "an SQLite database. Export the table as CSV",
    rb"(RD[XAB][23]\n)?[XB]\n\0\0\0[\x02\x03]|RDA[23]\n": (
        "an R data file (RDS or RData). In R, load it and run write.csv(A, 'A.csv')"
    ),
    rb"\x80[\x02-\x05]": (
        "a Python pickle, which could run code and is never loaded. If you trust it, load it "
        "yourself and pass the matrix"
    ),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0\0\0\0|\0\0\0.ftyp": (
        "an image. Type the entries as text, such as '1 2; 3 4'"
    ),
    rb"%PDF-": f"a PDF. {_PASTE}",
    rb"\{\\rtf": "a rich text (RTF) document. Save it as plain text",
    rb"BZh[1-9]": f"compressed with bzip2. {_UNPACK}",
    rb"\xfd7zXZ": f"compressed with xz. {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"compressed with zstd. {_UNPACK}",
    rb"\x04\x22\x4d\x18": f"compressed with LZ4. {_UNPACK}",
    rb"\x1f\x9d": f"compressed with compress (.Z). {_UNPACK}",
    rb"\x1f\x8b": f"compressed with gzip inside another archive. {_UNPACK}",
    rb"7z\xbc\xaf": f"a 7z archive. {_UNPACK}",
    rb"Rar!\x1a": f"a RAR archive. {_UNPACK}",
    rb"PK\x05\x06": "an empty zip archive. Give a file that holds a matrix",
    rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis\.opendocument\.spreadsheet": (
        f"an OpenDocument spreadsheet (.ods). {_SAVE_SHEET}"
    ),
}
# The formats that are zip archives, by the name of a member.
_DESCRIPTIONS_BY_ZIP_MEMBER = {
    "content.xml": (
        "an OpenDocument file, such as .ods or .odt. Save a sheet as .xlsx or CSV, or paste the "
        "matrix as text"
    ),
    "xl/workbook.bin": f"a binary Excel workbook (.xlsb). {_SAVE_SHEET}",
    "word/document.xml": f"a Word document (.docx). {_PASTE}",
    "ppt/presentation.xml": f"a PowerPoint presentation (.pptx). {_PASTE}",
    "Index/Document.iwa": "a document of Apple's Numbers or Pages. Export the table as CSV",
}


def unsupported_format(data: bytes, zip_members: list[str]) -> str | None:
    """Return what the file is and what to do with it, if it is of a format that is not read."""
    if data[:_SIGNATURE_BYTES].isascii() and data[:1].isdigit() and not is_tar(data):
        return None  # The usual table does not wait for the patterns to be compiled.
    for signature, description in _DESCRIPTIONS_BY_SIGNATURE.items():
        if re.match(signature, data, re.DOTALL):
            return description
    for member, description in _DESCRIPTIONS_BY_ZIP_MEMBER.items():
        if member in zip_members:
            return description
    if zip_members and all(member.endswith(".npy") for member in zip_members):
        names = [member.removesuffix(".npy") for member in zip_members]
        return (
            f"a .npz archive of dense NumPy arrays ({listed_names(names)}). Pass "
            "numpy.load(path)[name], or save that array with numpy.save"
        )
    if zip_members:
        return f"a zip archive of {listed_names(zip_members)}. {_UNPACK}"
    if is_tar(data):
        return f"a tar archive inside another archive. {_UNPACK}"
    return None
