"""One function per project step, files in and files out. `build` calls the same ones."""
