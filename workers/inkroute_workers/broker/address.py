"""Where Redis is, for senders and workers alike."""

from inkroute.errors import SetupError
from inkroute.settings import Settings

SOCKET_SECONDS = 2


def redis_url(settings: Settings) -> str:
    if not settings.redis_url:
        raise SetupError(
            "redis_missing", "No Redis is named. Set INKROUTE_REDIS_URL, or run it all with `inkroute up`."
        )
    return settings.redis_url
