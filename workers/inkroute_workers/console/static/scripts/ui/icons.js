// Line icons on a 24-unit grid. They decorate text, so screen readers skip them.

const SVG = "http://www.w3.org/2000/svg";
const PATHS = {
  overview: "M4 4v16h16M9 16v-4M13.5 16V7M18 16v-6",
  senders: "M12 4a4 4 0 100 8 4 4 0 000-8zM4.5 20a7.5 5.5 0 0115 0",
  departments: "M9.5 4h5v5h-5zM3.5 15h5v5h-5zM15.5 15h5v5h-5zM12 9v3M6 15v-3h12v3",
  lists: "M9 6h11M9 12h11M9 18h11M4.5 6v.01M4.5 12v.01M4.5 18v.01",
  cut: "M6 4a2.5 2.5 0 100 5 2.5 2.5 0 000-5zM6 15a2.5 2.5 0 100 5 2.5 2.5 0 000-5zM8 8l12 10M8 16L20 6",
  forward: "M14 5l6 6-6 6M20 11h-9a7 7 0 00-7 7",
  ignore: "M12 4a8 8 0 100 16 8 8 0 000-16zM6.5 6.5l11 11",
  inbox: "M3 13l3-8h12l3 8v6H3zM3 13h5l1.5 3h5l1.5-3h5",
  review: "M9 4H5v17h14V4h-4M9 3h6v3H9zM8.5 14l2.5 2.5 4.5-5",
  checks: "M12 3l8 3v6c0 4.5-3.5 7.5-8 9-4.5-1.5-8-4.5-8-9V6zM8.5 12l2.5 2.5 4.5-5",
  discovery: "M12 3a9 9 0 100 18 9 9 0 000-18zM15.5 8.5l-2 5-5 2 2-5z",
  search: "M10.5 4a6.5 6.5 0 100 13 6.5 6.5 0 000-13zM15.5 15.5L20 20",
  gallery: "M4 4h7v7H4zM13 4h7v7h-7zM4 13h7v7H4zM13 13h7v7h-7z",
  rules: "M3 12h5c4 0 4-6 8-6h5M8 12c4 0 4 6 8 6h5M18 3l3 3-3 3M18 15l3 3-3 3",
  records: "M3 4h18v4H3zM5 8v12h14V8M10 12h4",
  audit: "M12 3a9 9 0 100 18 9 9 0 000-18zM12 7v5l3 2",
  upload: "M12 16V4M7 9l5-5 5 5M4 16v4h16v-4",
  download: "M12 4v12M7 11l5 5 5-5M4 16v4h16v-4",
  remove: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
  again: "M20 5v5h-5M19.5 10a8 8 0 10.3 4",
  close: "M6 6l12 12M18 6L6 18",
  add: "M12 5v14M5 12h14",
  done: "M5 12.5l4.5 4.5L19 7.5",
  arrow: "M5 12h14M13 6l6 6-6 6",
  alert: "M12 4l9 16H3zM12 10v4M12 17v.01",
  box: "M4 8V4h4M16 4h4v4M20 16v4h-4M8 20H4v-4",
  leave: "M10 4H5v16h5M10 12h10M16 8l4 4-4 4",
};

export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.classList.add("icon");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", PATHS[name]);
  return svg;
}
