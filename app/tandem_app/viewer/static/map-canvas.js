// A canvas that covers the map and is painted afresh whenever the view changes.

/** Calls `paint(context, size)` in the pixels of the map's container. Returns a function that paints again. */
export function addCanvas(map, name, zIndex, paint) {
  const pane = map.createPane(name);
  Object.assign(pane.style, { zIndex, pointerEvents: "none" });
  const canvas = L.DomUtil.create("canvas", "", pane);
  const repaint = () => {
    const [size, ratio] = [map.getSize(), window.devicePixelRatio];
    Object.assign(canvas, { width: size.x * ratio, height: size.y * ratio });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    const context = canvas.getContext("2d");
    context.scale(ratio, ratio);
    context.font = "11px system-ui, sans-serif";
    paint(context, size);
  };
  map.on("move viewreset resize", repaint);
  return repaint;
}
