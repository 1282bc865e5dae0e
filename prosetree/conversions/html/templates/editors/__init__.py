"""The templates of the types that the well-known editors ship, as those editors were seen to write them.

Each module has `template_for(kind)`, which gives `None` for a type that it does not know. `common` has the markup that
all agree on, and `basic` is the shortest.
"""
