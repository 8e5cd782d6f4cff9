"""The mixed-integer model of the monograph's chapter 3, and the solvers that it is handed to."""
