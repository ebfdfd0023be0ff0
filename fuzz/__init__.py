"""Fuzzing under ASan and UBSan: guided.sh searches with coverage guidance, sanitised.sh is the short run of CI."""
