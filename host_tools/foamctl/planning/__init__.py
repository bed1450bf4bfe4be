"""The questions behind `foamctl calc`, answered from the reference models.

Arguments are SI and pressures are gauge, as typed; `Site` turns them absolute for the models.
A request with no answer raises InputError, naming the option or key that makes it so.
"""
