"""Reads the few kinds of node tree that Lamplight has an equal for."""

from typing import Any


def source(socket: Any) -> Any:
    """The node that feeds a socket, past any reroutes; None if it has its own value."""
    links = [link for link in socket.links if not link.is_muted]
    if not links or links[0].from_node.mute:
        return None
    node = links[0].from_node
    return source(node.inputs[0]) if node.type == "REROUTE" else node


def surface(owner: Any) -> Any:
    """The shader of a material, a light or a world."""
    tree = owner.node_tree if getattr(owner, "use_nodes", True) else None
    output = tree and tree.get_output_node("CYCLES")
    return source(output.inputs["Surface"]) if output else None


def upstream(node: Any) -> list[Any]:
    """The node, and all that feed it, within groups too."""
    found = [node]
    for current in found:
        feeding = [source(socket) for socket in current.inputs]
        if current.type == "GROUP" and current.node_tree:
            feeding += [inner for inner in current.node_tree.nodes if inner.type == "GROUP_OUTPUT"]
        found += [other for other in dict.fromkeys(feeding) if other and other not in found]
    return found


def is_plain(socket: Any) -> bool:
    """Whether it has one value everywhere."""
    node = source(socket)
    return node is None or node.type in ("RGB", "VALUE")


def value(socket: Any) -> Any:
    node = source(socket)
    return (node.outputs[0] if node and is_plain(socket) else socket).default_value


def color(socket: Any) -> list[float]:
    given = value(socket)
    return [max(channel, 0.0) for channel in ([given] * 3 if isinstance(given, float) else given[:3])]
