"""What a problem, an assumption and an item of a sum may be, and how their variables meet.

Every public function reads these through this package, which builds on `_arguments`.
"""
