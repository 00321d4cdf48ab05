// Streamlit runs a component from a blob, which cannot import its neighbours. So this fetches the real module.
export default async function mount(component) {
  const module = await import(new URL(`${component.data.root}/_page/${component.name}.js`, location.origin));
  return module.default(component);
}
