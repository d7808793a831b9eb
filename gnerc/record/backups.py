"""One tar file with a manifest, a dump of the database and every stored file."""

import json
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection
from django.utils import timezone
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from core import files
from core.models import StoredFile
from gnerc.launcher.postgres import programs

FORMAT = 1
MANIFEST, DUMP, FILES = "manifest.json", "database.dump", "files/"
_EMBEDDED_MAJOR_VERSION = 16


class BackupError(Exception):
    pass


def write(target: Path) -> list[str]:
    """Gives the stored files that could not be read: a backup without them is better than none.

    The site may be running. Stored files never change or go, so all that the dump names can be copied after it.
    """
    unreadable = []
    with tempfile.TemporaryDirectory(dir=target.parent) as folder:
        dump, whole = Path(folder) / DUMP, Path(folder) / "backup"
        _run("pg_dump", "--format=custom", f"--file={dump}")
        with tarfile.open(whole, "w") as archive:
            manifest = json.dumps({"format": FORMAT, "made_at": timezone.now().isoformat(), "demo": settings.DEMO})
            _add(archive, MANIFEST, BytesIO(manifest.encode()), len(manifest))
            archive.add(dump, DUMP)
            for file in StoredFile.objects.order_by("sha256").distinct("sha256").iterator():
                try:
                    content = files.opened(file)
                except OSError:
                    unreadable.append(file.path)
                    continue
                with content:
                    _add(archive, FILES + file.path, content, content.size)
        whole.chmod(0o600)
        whole.replace(target)
    return unreadable


def _add(archive: tarfile.TarFile, name: str, content: IO[bytes] | File, size: int) -> None:
    member = tarfile.TarInfo(name)
    member.size, member.mode = size, 0o600
    archive.addfile(member, content)


def restore(source: Path) -> dict[str, Any]:
    """Gives the manifest. The database comes last and in one transaction, so a restore that fails can be run again."""
    if connection.introspection.table_names():
        raise BackupError("The database is not empty. Restore into a new data folder or a new database.")
    try:
        with tarfile.open(source) as archive, tempfile.NamedTemporaryFile() as dump:
            manifest = dict(json.load(_content(archive, MANIFEST)))
            if manifest["format"] > FORMAT:
                raise BackupError("The backup was made by a later version of gnerc. Upgrade first.")
            for member in archive:
                if found := re.fullmatch(FILES + "([0-9a-f]{2}/[0-9a-f]{64})", member.name):
                    default_storage.delete(found[1])
                    default_storage.save(found[1], File(_content(archive, member)))
            shutil.copyfileobj(_content(archive, DUMP), dump)
            dump.flush()
            _run("pg_restore", "--single-transaction", "--no-owner", "--no-privileges", dump.name)
    except (tarfile.TarError, KeyError, ValueError, EOFError):
        raise BackupError(f"{source} is not a backup of gnerc, or it is cut short.") from None
    return manifest


def _content(archive: tarfile.TarFile, member: str | tarfile.TarInfo) -> IO[bytes]:
    content = archive.extractfile(member)
    if content is None:
        raise KeyError(member)
    return content


def _run(name: str, *arguments: str) -> None:
    is_newer = connection.get_database_version()[0] > _EMBEDDED_MAJOR_VERSION
    program = shutil.which(name) if is_newer else str(programs() / name)
    if program is None:
        raise BackupError(f"Install {name} of the same version as the PostgreSQL server.")
    database = connection.settings_dict
    # The password stays off the command line, which other users of the machine can read.
    address = conninfo_to_dict(settings.DATABASE_URL, dbname=database["NAME"])
    address.pop("password", None)
    environment = os.environ | ({"PGPASSWORD": database["PASSWORD"]} if database["PASSWORD"] else {})
    command = [program, f"--dbname={make_conninfo('', **address)}", *arguments]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise BackupError(f"{name} failed:\n{done.stderr}")
