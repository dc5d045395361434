"""What partial records may have left out. Each module's `propose` turns clues into presumptions."""
