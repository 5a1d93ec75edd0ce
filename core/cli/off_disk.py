"""Keeps visitors' files off the server's disk."""

import os
import shutil
import tempfile

from starlette.formparsers import MultiPartParser

MEMORY_FOLDER = "/dev/shm"
ROOM = 10**9  # a container's is often 64 MB, too small for the files that pages take


def keep_uploads_in_memory() -> None:
    """Starlette would spool any upload above 1 MB, and GDAL reads and writes only real files."""
    MultiPartParser.spool_max_size = 0  # no limit
    if "TMPDIR" in os.environ or not os.access(MEMORY_FOLDER, os.W_OK):
        return
    if shutil.disk_usage(MEMORY_FOLDER).free >= ROOM:
        tempfile.tempdir = MEMORY_FOLDER
