"""Problems modelled in Python, each written once for satcore and for CP-SAT."""
