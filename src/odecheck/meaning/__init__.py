"""What a statement means: as a formula over the reals and, apart from that, by direct evaluation."""
