"""`tapgate site`: makes several bridges one site, and shows how they are doing."""

import typer

from tapgate.cli.site import join, roles, status

app = typer.Typer(name="site", help="Give several bridges one roster.")
for command in (
    roles.add,
    join.join,
    status.status,
    status.confirm,
    roles.remove,
    roles.leave,
    roles.promote,
):
    app.command()(command)
