"""Pictures and widgets. A scene is computed once, as plain data, and each renderer draws it."""
