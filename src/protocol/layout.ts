export interface LayoutQuery {
  file: string;
}

export interface Layout {
  columns: string[];
}
