// A catalog's entry is cited as DOI#entry, and only the browser sees that part.
const entries = document.getElementById("entries");
const fragment = location.hash.slice(1);
// The page's own anchors come with a query, or name one of its lists.
if (entries && fragment && !location.search && fragment !== "related") {
  let entry = fragment;
  try {
    entry = decodeURIComponent(fragment);
  } catch {
    // a stray "%" is part of the name
  }
  location.replace(entries.action + "?entry=" + encodeURIComponent(entry));
}

for (const button of document.querySelectorAll("button[data-copy]")) {
  const source = document.getElementById(button.dataset.copy);
  button.hidden = false;
  button.addEventListener("click", async () => {
    getSelection().selectAllChildren(source);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected"; // without TLS there is no clipboard
    }
    setTimeout(() => (button.textContent = "Copy"), 2000);
  });
}
