// The map of one instance, and of whichever plan is shown on it.

import { el, icon } from "./dom.js";
import { addGrid } from "./map-grid.js";
import { PlaceLayer, belongs } from "./map-places.js";
import { placeCard } from "./place-card.js";
import { pointAt, spanAt } from "./schedule.js";

const FRAME = { paddingTopLeft: [60, 36], paddingBottomRight: [90, 36] };
const PLANE = { crs: L.CRS.Simple, minZoom: -24, maxZoom: 8 };
const GLOBE = { minZoom: 1, maxZoom: 21 };
const CLOSE_ZOOM = { plane: 2, globe: 18 }; // for a view of one point
const LAST_TILE_ZOOM = 19;
const DENSE_LEGS = 300;
const ZONE_STYLE = { className: "zone", color: "#d11f2f", weight: 1.5, fillOpacity: 0.12 };

export class PlanMap {
  #drawn = new Map();
  #moved = false;
  #tiles = null;

  /** `tiles` is {url, attribution} or null. `onSelect` is given the vehicle that is clicked. */
  constructor(node, world, tiles, onSelect) {
    const options = { zoomSnap: 0, zoomAnimation: false, fadeAnimation: false, ...(world.geographic ? GLOBE : PLANE) };
    const map = L.map(node, options);
    Object.assign(this, { map, world, onSelect, plan: L.layerGroup().addTo(map) });
    this.fit();
    map.attributionControl.setPrefix("Leaflet");
    L.control.scale({ imperial: false }).addTo(map);
    if (tiles && world.geographic) this.#tiles = addTiles(map, tiles);
    else addGrid(map, world.geographic);
    for (const { id, corners } of world.zones) {
      L.polygon(corners, ZONE_STYLE)
        .bindTooltip(el("span", {}, `No-fly zone ${id}`), { sticky: true })
        .addTo(map);
    }
    this.places = new PlaceLayer(map, world);
    this.places.repaint();
    this.#listen(node);
  }

  /** Frames every place, zone and leg. */
  fit() {
    const points = [
      ...[...this.world.places.values()].map((place) => place.point).filter(Boolean),
      ...this.world.zones.flatMap((zone) => zone.corners),
      ...[...this.#drawn.keys()].flatMap((vehicle) => vehicle.legs.flat()),
    ];
    this.#frame(points);
    this.#moved = false;
  }

  /** Puts the grid in place of any tiles. */
  dropTiles() {
    if (!this.#tiles) return;
    this.#tiles.remove();
    this.#tiles = null;
    addGrid(this.map, this.world.geographic);
  }

  /** Frames the day of one vehicle, where it would be lost among those of other trucks. */
  approach(selected) {
    const vehicles = [...this.#drawn.keys()];
    const points = vehicles.filter((vehicle) => belongs(vehicle, selected)).flatMap((vehicle) => vehicle.legs.flat());
    if (!points.length || vehicles.filter((vehicle) => vehicle.kind === "truck").length < 2) return;
    this.#frame(points);
    this.#moved = true;
  }

  show(schedule) {
    this.plan.clearLayers();
    this.map.closePopup();
    const dense = schedule.vehicles.flatMap((vehicle) => vehicle.legs).length > DENSE_LEGS;
    this.#drawn = new Map(schedule.vehicles.map((vehicle) => [vehicle, this.#draw(vehicle, dense)]));
    this.places.schedule = schedule;
    if (!this.#moved) this.fit();
  }

  /** Fades all but one vehicle and its drones; null fades none. */
  select(selected) {
    for (const [vehicle, { line, marker }] of this.#drawn) {
      const faded = selected !== null && !belongs(vehicle, selected);
      line.setStyle({ opacity: faded ? 0.12 : 0.9 });
      marker.setOpacity(faded ? 0.25 : 1);
    }
    this.places.selected = selected;
    this.places.repaint();
  }

  setTime(timeS) {
    for (const [vehicle, { marker }] of this.#drawn) {
      const point = pointAt(this.world, vehicle, timeS);
      if (point) this.plan.addLayer(marker.setLatLng(point));
      else this.plan.removeLayer(marker);
      if (point && vehicle.base)
        marker.getElement().classList.toggle("halted", spanAt(vehicle, timeS).path.length === 1);
    }
  }

  /** Opens the card of a place, bringing it into view. */
  reveal(place) {
    if (!place.point) return;
    if (!this.map.getBounds().contains(place.point)) this.map.panTo(place.point, { animate: false });
    this.map.openPopup(placeCard(this.world, this.places.schedule, place), place.point);
  }

  remove() {
    this.resizes.disconnect();
    this.map.remove();
  }

  #frame(points) {
    const maxZoom = this.world.geographic ? CLOSE_ZOOM.globe : CLOSE_ZOOM.plane;
    this.map.fitBounds(points, { ...FRAME, maxZoom, animate: false });
  }

  #draw(vehicle, dense) {
    const weight = (vehicle.base ? 2 : 3.5) * (dense ? 0.55 : 1);
    const style = { className: `way ${vehicle.kind}`, color: vehicle.colour, weight, dashArray: vehicle.base && "6 5" };
    const badge = el(
      "span",
      { style: { background: vehicle.colour }, dataset: { vehicle: vehicle.title } },
      icon(vehicle.kind),
    );
    const size = vehicle.base ? 22 : 26;
    const pin = L.divIcon({ className: `vehicle ${vehicle.kind}`, html: badge, iconSize: [size, size] });
    const line = L.polyline(vehicle.legs, style).addTo(this.plan);
    line.on("click", ({ containerPoint }) => this.places.placeAt(containerPoint) || this.onSelect(vehicle));
    const marker = L.marker([0, 0], {
      icon: pin,
      title: vehicle.title,
      keyboard: false,
      zIndexOffset: vehicle.base ? 500 : 0,
    });
    return { line, marker: marker.on("click", () => this.onSelect(vehicle)) };
  }

  #listen(node) {
    const hint = L.tooltip({ direction: "top", offset: [0, -8] });
    this.map.on("mousemove", ({ containerPoint }) => {
      const place = this.places.placeAt(containerPoint);
      if (place)
        hint
          .setLatLng(place.point)
          .setContent(placeCard(this.world, this.places.schedule, place))
          .openOn(this.map);
      else hint.close();
    });
    this.map.on("mouseout popupopen", () => hint.close());
    this.map.on("click", ({ containerPoint }) => {
      const place = this.places.placeAt(containerPoint);
      if (place) this.reveal(place);
    });
    this.map.on("dragstart zoomstart", () => (this.#moved = true));
    this.resizes = new ResizeObserver(() => {
      this.map.invalidateSize({ animate: false });
      if (!this.#moved) this.fit();
    });
    this.resizes.observe(node);
  }
}

function addTiles(map, { url, attribution }) {
  // Leaflet takes the attribution as markup.
  const escaped = el("span", {}, attribution).outerHTML;
  return L.tileLayer(url, { attribution: escaped, maxNativeZoom: LAST_TILE_ZOOM, maxZoom: GLOBE.maxZoom }).addTo(map);
}
