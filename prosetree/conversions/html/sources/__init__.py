SOURCE_RULES: dict[str, None] = {}
