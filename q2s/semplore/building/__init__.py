"""Writing the arrays that the core reads. These modules are all of the core that needs Arrow."""
