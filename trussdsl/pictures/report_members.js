// The member table. It sorts and searches every bar, but lays out only the first until asked.

const FIRST_ROWS = 300;
const COLUMNS = [
  { key: "name", heading: "Bar" },
  { key: "group", heading: "Group" },
  { key: "section", heading: "Section" },
  { key: "length", heading: `Length, ${units.length}`, format: figures },
  { key: "governs", heading: "Governs" },
  { key: "scenario", heading: "Scenario" },
  { key: "force", heading: `Force, ${units.force}`, format: figures },
  { key: "capacity", heading: `Capacity, ${units.force}`, format: figures },
  { key: "utilisation", heading: "Utilisation", format: ratio },
].filter(({ key }) => loaded || !["scenario", "force", "capacity"].includes(key));
const listing = { column: COLUMNS.at(-1), descending: true, most: FIRST_ROWS };
const collator = new Intl.Collator("en", { numeric: true });

function memberRows(member) {
  const body = document.createElement("tbody");
  body.classList.toggle("fails", fails(member.utilisation, member));
  const row = body.insertRow();
  for (const { key, format } of COLUMNS) {
    const cell = row.insertCell();
    cell.textContent = format ? format(member[key], member) : member[key];
    cell.classList.toggle("number", Boolean(format));
  }
  const working = Object.assign(body.insertRow(), { className: "working" });
  Object.assign(working.insertCell(), { colSpan: COLUMNS.length, textContent: member.working });
  return body;
}

function listMembers() {
  const { column, descending, most } = listing;
  const table = byId("members");
  const wanted = byId("find").value.toLowerCase();
  const compare = column.format ? (a, b) => a - b : collator.compare;
  const found = design.members
    .filter((m) => [m.name, m.group, m.section].some((name) => name.toLowerCase().includes(wanted)))
    .sort((a, b) => (descending ? -1 : 1) * compare(a[column.key], b[column.key]));
  const rows = document.createDocumentFragment();
  for (const member of found.slice(0, most)) rows.append(memberRows(member));
  const count = `${rows.childElementCount} of ${design.members.length}`;
  byId("shown").textContent = `Showing ${count} bars.`;
  byId("show-all").hidden = found.length <= most;
  table.replaceChildren(table.tHead, rows);
  COLUMNS.forEach((one, place) => {
    const order = one !== column ? "none" : descending ? "descending" : "ascending";
    table.tHead.rows[0].cells[place].setAttribute("aria-sort", order);
  });
}

function addHeading(column) {
  const cell = document.createElement("th");
  cell.classList.toggle("number", Boolean(column.format));
  cell.append(Object.assign(document.createElement("button"), { textContent: column.heading }));
  cell.addEventListener("click", () => {
    listing.descending = listing.column === column ? !listing.descending : Boolean(column.format);
    listing.column = column;
    listMembers();
  });
  byId("members").tHead.rows[0].append(cell);
}

if (design) {
  COLUMNS.forEach(addHeading);
  byId("find").addEventListener("input", listMembers);
  byId("show-all").addEventListener("click", () => {
    listing.most = Infinity;
    listMembers();
  });
  listMembers();
}
