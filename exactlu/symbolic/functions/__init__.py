"""What is known of each mathematical function: its enclosure, its poles and its identities."""
