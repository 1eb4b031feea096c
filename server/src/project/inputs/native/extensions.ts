export const SOURCE_EXTENSIONS = [".c", ".cc", ".cpp", ".cxx", ".c++", ".cu"];

export const HEADER_EXTENSIONS = ".h .hh .hpp .hxx .h++ .cuh .inl .inc .ipp .tpp".split(" ");
