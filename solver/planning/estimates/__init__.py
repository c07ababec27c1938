"""Where the eigenvalues roughly are, by methods that evaluate P. The starts are made from them."""
