"""What an elimination needs of its entries, and the rational and finite fields that offer it."""
