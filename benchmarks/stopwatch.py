"""What a whole process costs. Run as a script, it is the small parent that measures.

The parent must be small, because the peak memory that the system reports for a child is never below its parent's.
"""

import os
import sys
import time


def measure(command: list[str]) -> int:
    start = time.perf_counter()
    silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    _, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ, file_actions=silence), 0)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, megabytes)
    return os.waitstatus_to_exitcode(status)


if __name__ == "__main__":
    sys.exit(measure(sys.argv[1:]))
