import click
from click.shell_completion import get_completion_class


@click.command("completion")
@click.argument("shell", type=click.Choice(("bash", "zsh", "fish")))
@click.pass_context
def command(context: click.Context, shell: str) -> None:
    """Print the script that gives a shell tab completion for tefter.

    \b
    Example:
      eval "$(tefter completion bash)"
      tefter completion fish > ~/.config/fish/completions/tefter.fish
    """
    completion = get_completion_class(shell)
    assert completion is not None
    click.echo(completion(context.find_root().command, {}, "tefter", "_TEFTER_COMPLETE").source())
