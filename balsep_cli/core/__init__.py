"""The foundation that the bisector, the solver and the ordering share."""
