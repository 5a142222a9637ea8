// What lies under the pointer. The nearest link wins, so a click need not land on the line.

// {node: i}, {link: i} or {}. `reach` is how far away a link may be, in scene units.
export function pick(scene, [x, y], reach) {
  const node = scene.nodes.findLastIndex((mark) => {
    const beyond = Math.max(0, Math.abs(x - mark.x) - (mark.width - SIZES.node) / 2);
    return Math.hypot(beyond, y - mark.y) <= SIZES.node / 2 + 1;
  });
  if (node >= 0) return { node };
  let best = { gap: reach };
  scene.links.forEach((mark, link) => {
    // In a tangle, the link that was meant is more likely a route than an idle one.
    const favour = mark.cells || mark.cross ? 3 : 0;
    const gap = covers(mark.label?.box, x, y) ? -Infinity : gapTo(mark.curve, x, y) - favour;
    if (gap < best.gap) best = { gap, link };
  });
  return "link" in best ? { link: best.link } : {};
}

function covers(box, x, y) {
  return box && x >= box[0] && x <= box[0] + box[2] && y >= box[1] && y <= box[1] + box[3];
}

function gapTo([x0, y0, cx, cy, x1, y1], x, y) {
  const middle = [(x0 + 2 * cx + x1) / 4, (y0 + 2 * cy + y1) / 4];
  return Math.min(gapToSegment([x0, y0], middle, x, y), gapToSegment(middle, [x1, y1], x, y));
}

function gapToSegment([x0, y0], [x1, y1], x, y) {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const share = Math.max(0, Math.min(1, ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - x0 - share * dx, y - y0 - share * dy);
}

// The box round the links of a scene's timetable.
export function routesBox({ rows, links, nodes }, margin) {
  return boxAround(rows.flatMap((i) => links[i].ends).map((i) => nodes[i]), margin);
}

// The box round some nodes, with a margin.
export function boxAround(nodes, margin) {
  const xs = nodes.flatMap((n) => [n.x - n.width / 2, n.x + n.width / 2]);
  const ys = nodes.map((n) => n.y);
  const [left, top] = [Math.min(...xs) - margin, Math.min(...ys) - margin];
  return [left, top, Math.max(...xs) + margin - left, Math.max(...ys) + margin - top];
}

// One frame round several scenes, so that a node stands in the same place in each.
export function sharedBounds(scenes) {
  const [left, top] = [0, 1].map((axis) => Math.min(...scenes.map(({ bounds }) => bounds[axis])));
  const [right, bottom] = [0, 1].map((axis) => Math.max(...scenes.map(({ bounds }) => bounds[axis] + bounds[axis + 2])));
  return [left, top, right - left, bottom - top];
}
