"""From P to a nearly diagonal matrix with the same eigenvalues, and from that to disks."""
