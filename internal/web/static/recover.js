// A browser never sends what follows "#" in a link, and dataset identifiers in
// print have one. Hand it to the server as the form on this page would.
{
  const form = document.getElementById("recover");
  const hash = location.href.indexOf("#"); // location.hash hides an empty part
  if (hash >= 0) {
    const query = new URLSearchParams({ id: form.elements.id.value, part: location.href.slice(hash + 1) });
    if (/[?&]menu=1(&|$)/.test(location.search)) query.set("menu", "1");
    location.replace(form.getAttribute("action") + "?" + query);
  } else if (form.dataset.otherwise) {
    location.replace(form.dataset.otherwise);
  }
}
