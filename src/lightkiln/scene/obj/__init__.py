"""Reading Wavefront OBJ and MTL."""
