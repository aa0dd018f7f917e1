# Defines huffman::huffman (shared) and huffman::static for CSE 13S, and huffman::comp2521.
get_filename_component(_huffman_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

function(_huffman_import name kind file headers)
  if(NOT TARGET huffman::${name})
    add_library(huffman::${name} ${kind} IMPORTED)
    set_target_properties(huffman::${name} PROPERTIES
      IMPORTED_LOCATION "${_huffman_prefix}/lib/${file}"
      INTERFACE_INCLUDE_DIRECTORIES "${_huffman_prefix}/include/${headers}"
      INTERFACE_LINK_LIBRARIES "-pthread;${CMAKE_DL_LIBS}")
  endif()
endfunction()

_huffman_import(huffman SHARED libhuffman.so huffman)
_huffman_import(static STATIC libhuffman.a huffman)
_huffman_import(comp2521 STATIC libhuffman.a huffman/comp2521)
unset(_huffman_prefix)
