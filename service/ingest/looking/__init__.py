"""Look at a file and work out its layout. Every guess and every question is here."""
