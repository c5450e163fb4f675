"""Plans that a dispatcher makes or changes. They may break rules, and then say which."""
