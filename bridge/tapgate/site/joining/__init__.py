"""How a bridge that has a roster of its own joins a site.

1. `tapgate site join` reads both rosters (`contents`, `hub_client`), and works out how to merge
   them (`plan`, `people`). It shows that, and refuses while there are conflicts.
2. It makes a backup, and sends the hub the records that are new or have changed (`accepting`).
3. It leaves a file in the data folder that says which ids change. The bridge rewrites them in its
   roster and its journal before its next start, while nothing else runs (`pending`).
4. The member then copies the hub's whole roster in place of its own.

A join that is interrupted can be run again, because what the hub already has then matches.
"""
