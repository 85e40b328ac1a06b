"""Fill-reducing elimination orders: nested dissection, minimum degree and the symbolic factorisation."""
