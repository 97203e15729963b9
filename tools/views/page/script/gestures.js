// Pan and zoom by mouse and touch.

/** A pointer that has moved no more pixels than this has clicked. */
const MOST_FOR_A_CLICK = 5;

/**
 * @param {import("./floor.js").FloorPainter} painter
 * @param {() => void} redraw
 * @param {(place: {x: number, y: number}) => void} click
 */
export function followGestures(painter, redraw, click) {
  const { canvas } = painter;
  /** @type {Map<number, {x: number, y: number}>} */
  const pointers = new Map();
  let moved = 0;

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    moved = pointers.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId);
    if (!before) return;
    const now = { x: event.offsetX, y: event.offsetY };
    const other = [...pointers.values()].find((pointer) => pointer !== before);
    pointers.set(event.pointerId, now);
    moved += Math.hypot(now.x - before.x, now.y - before.y);
    painter.pan((now.x - before.x) / pointers.size, (now.y - before.y) / pointers.size);
    if (other) {
      const apart = (/** @type {typeof now} */ one) => Math.max(1, Math.hypot(one.x - other.x, one.y - other.y));
      painter.zoom(apart(now) / apart(before), (now.x + other.x) / 2, (now.y + other.y) / 2);
    }
    redraw();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && moved <= MOST_FOR_A_CLICK) click(painter.placeAt(event.offsetX, event.offsetY));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("wheel", (event) => {
    // The wheel alone scrolls the page. A pinch on a touch pad comes as a wheel with Ctrl.
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    painter.zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX, event.offsetY);
    redraw();
  }, { passive: false });
}
