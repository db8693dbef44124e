// An explorer's settings in an address, as ?FUNCTION.CONTROL=VALUE with the defaults left out.

export class Settings {
  constructor(name, controls) {
    Object.assign(this, { name, controls });
    this.defaults = controls.map((control) => control.values.indexOf(control.default));
  }

  /** The position of each control in the page's address. A value counts only if it has it. */
  read() {
    const query = new URLSearchParams(location.search);
    return this.controls.map((control, i) => {
      const text = query.get(`${this.name}.${control.name}`);
      const position = control.values.indexOf(control.type === "choice" ? text : parseFloat(text));
      return position < 0 ? this.defaults[i] : position;
    });
  }

  /** `address`, with these positions in place of any that it had. */
  written(positions, address = location) {
    const url = new URL(address);
    this.controls.forEach((control, i) => {
      const key = `${this.name}.${control.name}`;
      if (positions[i] === this.defaults[i]) url.searchParams.delete(key);
      else url.searchParams.set(key, control.values[positions[i]]);
    });
    return url;
  }
}
