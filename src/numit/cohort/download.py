"""Open data: the list of a dataset's files with their checksums, and the files themselves."""

import json
import re
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote, urljoin

from numit.errors import InputError
from numit.files.atomic import PathLike
from numit.files.tsv import collect_columns, read_rows, write_tsv

# Dataverse has refused downloads that carry the default User-Agent of `requests`.
_HEADERS = {"User-Agent": "numit (scientific workflow)"}
_ATTEMPTS = 4
_ALGORITHM_BY_DIGEST_LENGTH = {32: "md5", 40: "sha1", 64: "sha256", 128: "sha512"}
_CHECKSUM_LINE = re.compile(r"^([0-9a-fA-F]+) +\*?(.+?)\r?$", re.MULTILINE)
_CLIENT_ERRORS = range(400, 500)
_TEMPORARY_ERRORS = (408, 429)  # A timeout, and too many requests.


def _refuse_with_reason(response: Any, **_: Any) -> None:
    """Stop at a refusal, since a server that has understood will say the same again.

    Dataverse gives its reason as JSON.
    """
    if response.status_code in _CLIENT_ERRORS and response.status_code not in _TEMPORARY_ERRORS:
        reason = response.reason
        with suppress(ValueError, KeyError, TypeError):
            reason = str(response.json()["message"]).rstrip(".")
        raise InputError(
            f"{response.url} was refused with status {response.status_code}: {reason}. Fetch the "
            "data by hand, and set `recordings` to its folder."
        )


def fetch_file(url: str, checksum: str | None, path: PathLike, pause: float = 1.0) -> None:
    """Download to `path`, which appears only once the checksum ("sha256:…") has been met."""
    import pooch
    import requests

    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(
        headers=_HEADERS, timeout=60, chunk_size=2**20, hooks={"response": _refuse_with_reason}
    )
    target = Path(path)
    for attempt in range(_ATTEMPTS):
        time.sleep(pause * attempt)  # No wait at first, and a longer one before each retry.
        try:
            pooch.retrieve(url, checksum, target.name, target.parent, downloader=downloader)
        except InputError:
            # A refusal is final. It is a ValueError too, which the next clause would retry.
            raise
        except (requests.RequestException, ValueError) as error:
            # Pooch reports a wrong checksum as a ValueError.
            cause = str(error)
        else:
            return
    raise InputError(
        f"{url} could not be downloaded: {cause} Run again later, or fetch the data by hand "
        "and set `recordings` to its folder."
    )


def _parse_checksum_file(text: str, url: str) -> Iterator[dict[str, str]]:
    """Yield a listing's row for each line of a file such as SHA256SUMS, which came from `url`."""
    for digest, name in _CHECKSUM_LINE.findall(text):
        algorithm = _ALGORITHM_BY_DIGEST_LENGTH.get(len(digest))
        if algorithm:
            yield {
                "name": name,
                "url": urljoin(url, "./" + quote(name)),
                "checksum": f"{algorithm}:{digest}",
                "note": "",
            }


def _parse_dataverse_dataset(text: str, server: str) -> Iterator[dict[str, str]]:
    """Yield a listing's row for each file of the latest version, from Dataverse's JSON."""
    for file in json.loads(text)["data"]["latestVersion"]["files"]:
        data_file = file["dataFile"]
        checksum = data_file["checksum"]
        # A table that Dataverse has ingested is listed as .tab, with the checksum of its original.
        original_name = data_file.get("originalFileName")
        name_parts = (file.get("directoryLabel"), original_name or file["label"])
        address = f"{server}/api/access/datafile/{int(data_file['id'])}"
        algorithm = checksum["type"].replace("-", "").lower()
        yield {
            "name": "/".join(filter(None, name_parts)),
            "url": f"{address}?format=original" if original_name else address,
            "checksum": f"{algorithm}:{checksum['value']}",
            "note": "restricted" if file.get("restricted") else "",
        }


def write_listing(path: PathLike, url: str, doi: str | None) -> None:
    """Write a table of a dataset's files, with their addresses and checksums.

    With a `doi`, `url` is a Dataverse server. Without, it is a checksum file such as SHA256SUMS.
    """
    server = url.rstrip("/")
    address = f"{server}/api/datasets/:persistentId/?persistentId={quote(doi)}" if doi else url
    with tempfile.TemporaryDirectory() as folder:
        fetch_file(address, None, Path(folder, "listing"))
        text = Path(folder, "listing").read_text(encoding="utf-8", errors="replace")
    try:
        files = list(
            _parse_dataverse_dataset(text, server) if doi else _parse_checksum_file(text, url)
        )
    except (ValueError, KeyError, TypeError):
        files = []
    if not files:
        raise InputError(
            f"{address} gave no list of files. Check `download.url` and `download.doi`."
        )
    for file in files:
        name = PurePosixPath(file["name"].replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts:
            raise InputError(
                f"{address} lists {file['name']!r}, outside the dataset. Do not use it."
            )
        file["name"] = str(name)
    write_tsv(path, collect_columns(files))


def read_listing(path: PathLike) -> dict[str, dict[str, str]]:
    """Read the url, checksum and note of each file, by its name."""
    return {row["name"]: row for row in read_rows(path)}


def fetch_listed(listing: PathLike, name: str, path: PathLike) -> None:
    """Download one file of a listing to `path`, unless it is restricted."""
    file = read_listing(listing)[name]
    if file["note"] == "restricted":
        raise InputError(
            f"{name} is restricted. Ask its owners for it, or list its subject in "
            "`exclude_subjects`."
        )
    fetch_file(file["url"], file["checksum"], path)
