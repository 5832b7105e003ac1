"""Systems of real parts: which can be built from a project's products, and what each is made of."""
