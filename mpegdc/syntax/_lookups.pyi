FLAGS: dict[str, int]
