// The page's colours and font, as a plotly template.

const RULE = "#8d95a1";
const CLEAR = "rgba(0,0,0,0)";
export let isPrinting = false;

/** @param {boolean} isOnPaper */
export function theme(isOnPaper) {
  const dark = !isOnPaper && document.body.dataset.mdColorScheme === "slate";
  const [ink, grid, paper] = dark
    ? ["#dfe3ea", "#383e4a", "#1e2129"]
    : ["#20242b", "#e3e6ea", "#fff"];
  const axis = { gridcolor: grid, zerolinecolor: RULE, linecolor: RULE };
  const family = getComputedStyle(document.body).fontFamily;
  return {
    layout: {
      font: { color: ink, family, size: 13 },
      paper_bgcolor: CLEAR,
      plot_bgcolor: CLEAR,
      xaxis: axis,
      yaxis: axis,
      hoverlabel: { bgcolor: paper, bordercolor: RULE, font: { color: ink, family } },
    },
  };
}

/** @param {() => void} redraw */
export function onThemeChange(redraw) {
  new MutationObserver(redraw).observe(document.body, {
    attributeFilter: ["data-md-color-scheme"],
  });
  /** @param {Event} event */
  const onPrint = (event) => {
    event.stopImmediatePropagation(); // the theme would open every fold, and so print the solutions
    isPrinting = event.type === "beforeprint";
    redraw();
  };
  for (const type of ["beforeprint", "afterprint"]) addEventListener(type, onPrint, true);
}
