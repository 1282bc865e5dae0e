"""Documents that are edited through Yjs. All of it needs the extra `yjs`, and is imported when one is first opened.

Start with `document`. `replicas` has its two Y.Docs, and `commits` stores the updates of many documents at once.
"""

import prosetree.yjs  # noqa: F401 (without pycrdt, this says which extra to install)
