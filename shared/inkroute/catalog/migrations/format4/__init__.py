"""The changes from format 3 to format 4: a module for each subject, each with an `upgrade`.

`departments` runs first, since others refer to its table. The rest rely on nothing else here.
"""
