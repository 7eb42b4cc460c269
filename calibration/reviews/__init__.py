"""Impact reviews: what a gauge that failed as found may have let through."""
