"""Help with choosing: best proposals, repairs, rankings and keeping sites."""
