"""From what the user named to decoded text of a known syntax."""
