import { h, redrawing } from "../kit/dom.js";

/**
 * An element that is hidden while it is empty. Gives the `node` and `show(...data)`. A reading often ends between the
 * press and the release of a click, which would be lost if its button were drawn again without need.
 */
export function region(name, build) {
  const node = h(name, { hidden: true });
  const draw = redrawing(node, build);
  return {
    node,
    show(...data) {
      const hadFocus = node.contains(document.activeElement);
      draw(...data);
      node.hidden = !node.firstChild;
      if (!hadFocus || node.contains(document.activeElement)) return;
      (node.querySelector("button") ?? node.closest("[tabindex]")).focus({ preventScroll: true });
    },
  };
}
