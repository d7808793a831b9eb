from tests.world import built_world, world  # noqa: F401
