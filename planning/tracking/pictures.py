"""Signatures and photos are drawn anew, so that nothing but their pixels is kept."""

from io import BytesIO
from typing import IO

from PIL import Image, ImageOps

from planning.tables.errors import TableError

MOST_PHOTOS = 5
MOST_MEGABYTES = 15
MOST_MEGAPIXELS = 50
PHOTO_SIDE, SIGNATURE_SIDE = 1600, 800
FORMATS = ("JPEG", "PNG", "WEBP")


def photo(file: IO[bytes]) -> bytes:
    return _encoded(_opened(file, PHOTO_SIDE, "photos"), "JPEG", quality=75)


def signature(file: IO[bytes]) -> bytes:
    return _encoded(_opened(file, SIGNATURE_SIDE, "signature").convert("L"), "PNG")


def _opened(file: IO[bytes], side: int, field: str) -> Image.Image:
    """Upright, on white, and no larger than `side`."""
    content = file.read(MOST_MEGABYTES * 10**6 + 1)
    if len(content) > MOST_MEGABYTES * 10**6:
        raise TableError.of(f"A picture may have up to {MOST_MEGABYTES} MB.", field)
    try:
        image: Image.Image = Image.open(BytesIO(content), formats=FORMATS)
        image.draft("RGB", (side, side))
        if image.width * image.height > MOST_MEGAPIXELS * 10**6:
            raise Image.DecompressionBombError
        image = ImageOps.exif_transpose(image)
        image = image.convert("RGBA" if image.has_transparency_data else "RGB")
        image.thumbnail((side, side))
    except Image.DecompressionBombError:
        raise TableError.of(
            f"A picture may have up to {MOST_MEGAPIXELS} megapixels.", field
        ) from None
    except (OSError, ValueError, SyntaxError) as error:
        raise TableError.of("That file is no whole JPEG, PNG or WebP image.", field) from error
    plain = Image.new("RGB", image.size, "white")
    plain.paste(image, mask=image if image.mode == "RGBA" else None)
    return plain


def _encoded(image: Image.Image, kind: str, **options: int) -> bytes:
    image.save(file := BytesIO(), kind, **options)
    return file.getvalue()
