"""From a path to rows of fields: open, unpack, decode, tokenise."""
