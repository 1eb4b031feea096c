#[=======================================================================[.rst:
Stubwright
----------

.. command:: stubwright_add_stub

  Generates the stubs of an extension module and of its submodules after the
  module is built::

    stubwright_add_stub(<name> TARGET <module target>
      [MODULE <import name>]
      [OUTPUT_DIRECTORY <folder>]
      [INSTALL_DESTINATION <folder>]
      [PYTHON <interpreter>]
      [SEARCH_PATHS <folder>...]
      [PATTERN_FILES <file>...]
      [DEPENDS <target or file>...]
      [OPTIONS <flag>...]
      [PY_TYPED] [EXCLUDE_FROM_ALL])

  ``<name>`` becomes a target, which is part of ``all``. docs/cmake.md explains
  each argument.
#]=======================================================================]

include_guard(GLOBAL)
cmake_policy(PUSH)
cmake_policy(VERSION 3.17...3.25)

function(stubwright_add_stub name)
  cmake_parse_arguments(PARSE_ARGV 1 arg
    "PY_TYPED;EXCLUDE_FROM_ALL"
    "TARGET;MODULE;OUTPUT_DIRECTORY;INSTALL_DESTINATION;PYTHON"
    "SEARCH_PATHS;PATTERN_FILES;DEPENDS;OPTIONS")
  if(DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "stubwright_add_stub: unknown arguments: ${arg_UNPARSED_ARGUMENTS}")
  endif()
  if(NOT TARGET "${arg_TARGET}")
    message(FATAL_ERROR
      "stubwright_add_stub: TARGET must name the target that builds the module, "
      "and that target must be defined first.")
  endif()

  _stubwright_module_name(module "${arg_TARGET}" "${arg_MODULE}")
  _stubwright_python(python "${arg_PYTHON}")
  _stubwright_command(command "${python}")
  string(REPLACE "." "/" module_path "${module}")
  string(REGEX REPLACE "\\..*" "" top_package "${module}")

  # The binary is named, so it may be built anywhere.
  set(flags --package "${module}=$<TARGET_FILE:${arg_TARGET}>")
  foreach(folder IN LISTS arg_SEARCH_PATHS)
    _stubwright_absolute(folder "${CMAKE_CURRENT_SOURCE_DIR}")
    list(APPEND flags --search-path "${folder}")
  endforeach()

  _stubwright_search_paths(folders "${top_package}" "${arg_TARGET}" ${arg_DEPENDS})
  foreach(folder IN LISTS folders)
    list(APPEND flags --search-path "${folder}")
  endforeach()

  set(inputs "${arg_TARGET}" ${arg_DEPENDS})
  foreach(file IN LISTS arg_PATTERN_FILES)
    _stubwright_absolute(file "${CMAKE_CURRENT_SOURCE_DIR}")
    list(APPEND flags --pattern-file "${file}")
    list(APPEND inputs "${file}")
  endforeach()

  if(python)
    list(APPEND flags --python "${python}")
  endif()
  if(arg_PY_TYPED)
    list(APPEND flags --py-typed)
  endif()

  # Which stubs there will be is known only after the import, so `clean` can remove
  # them all only when they have a folder to themselves.
  if(DEFINED arg_OUTPUT_DIRECTORY)
    set(output "${arg_OUTPUT_DIRECTORY}")
    _stubwright_absolute(output "${CMAKE_CURRENT_BINARY_DIR}")
    _stubwright_shared_stubs(cleaned "${output}/${module_path}")
  else()
    set(output "${CMAKE_CURRENT_BINARY_DIR}/${name}")
    if(IS_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/${name}")
      message(FATAL_ERROR
        "stubwright_add_stub: the stubs would go to ${output}, which `clean` removes, but "
        "`${name}` is also a source folder. Choose another name, or give OUTPUT_DIRECTORY.")
    endif()
    set(cleaned "${output}")
  endif()

  # One stamp serves all configurations, since they share the stubs.
  set(stamp "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${name}.stamp")
  add_custom_command(
    OUTPUT "${stamp}"
    COMMAND ${command} generate ${flags} --output-dir "${output}" ${arg_OPTIONS}
    COMMAND "${CMAKE_COMMAND}" -E touch "${stamp}"
    DEPENDS ${inputs}
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Generating stubs for ${module}"
    VERBATIM)

  set(all ALL)
  if(arg_EXCLUDE_FROM_ALL)
    set(all "")
  endif()
  add_custom_target("${name}" ${all} DEPENDS "${stamp}")
  set_target_properties("${name}" PROPERTIES
    ADDITIONAL_CLEAN_FILES "${cleaned}"
    STUBWRIGHT_OUTPUT_DIRECTORY "${output}")

  if(DEFINED arg_INSTALL_DESTINATION)
    _stubwright_install("${output}" "${module_path}" "${arg_INSTALL_DESTINATION}")
    # mypy reads the stub of an installed module only if that is a package.
    if(arg_PY_TYPED AND module STREQUAL top_package)
      set(folder "${arg_INSTALL_DESTINATION}/${module}")
      install(FILES "${output}/${module}.pyi" DESTINATION "${folder}" RENAME __init__.pyi OPTIONAL)
      install(FILES "${output}/py.typed" DESTINATION "${folder}" OPTIONAL)
    endif()
  endif()
endfunction()

function(_stubwright_module_name result target given)
  set(module "${given}")
  if(module STREQUAL "")
    get_target_property(module "${target}" OUTPUT_NAME)
    if(NOT module)
      set(module "${target}")
    endif()
  endif()
  if(module MATCHES "^$|^[0-9.]|\\.[0-9.]|\\.$|[-/\\ <>$;]")
    message(FATAL_ERROR "stubwright_add_stub: `${module}` is no import name. Give one as MODULE.")
  endif()
  set(${result} "${module}" PARENT_SCOPE)
endfunction()

function(_stubwright_python result given)
  foreach(python IN ITEMS
      "${given}" "${Python_EXECUTABLE}" "${Python3_EXECUTABLE}" "${PYTHON_EXECUTABLE}" "")
    set(${result} "${python}" PARENT_SCOPE)
    if(python)
      break()
    endif()
  endforeach()
endfunction()

# Where the project keeps the package's sources, and where the modules among the further
# arguments are built.
function(_stubwright_search_paths result top_package)
  set(folders "")
  foreach(folder IN ITEMS
      "${PROJECT_SOURCE_DIR}/src" "${PROJECT_SOURCE_DIR}/python" "${PROJECT_SOURCE_DIR}")
    if(EXISTS "${folder}/${top_package}/__init__.py")
      list(APPEND folders "${folder}")
    endif()
  endforeach()
  foreach(target IN LISTS ARGN)
    if(TARGET "${target}")
      get_target_property(type "${target}" TYPE)
      if(type MATCHES "^(MODULE|SHARED)_LIBRARY$")
        list(APPEND folders "$<TARGET_FILE_DIR:${target}>")
      endif()
    endif()
  endforeach()
  set(${result} "${folders}" PARENT_SCOPE)
endfunction()

# The command line that ships beside this file, unless STUBWRIGHT_COMMAND names another.
function(_stubwright_command result python)
  get_filename_component(launcher "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../__main__.py" ABSOLUTE)
  get_filename_component(shipped "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/../cli.js" ABSOLUTE)
  if(STUBWRIGHT_COMMAND)
    set(command ${STUBWRIGHT_COMMAND})
  elseif(python AND EXISTS "${launcher}")
    set(command "${python}" "${launcher}")
  elseif(EXISTS "${shipped}")
    find_program(STUBWRIGHT_NODE NAMES node nodejs DOC "Node.js, which runs Stubwright")
    set(command "${STUBWRIGHT_NODE}" "${shipped}")
  else()
    find_program(STUBWRIGHT_EXECUTABLE NAMES stubwright.cmd stubwright DOC "The Stubwright command")
    set(command "${STUBWRIGHT_EXECUTABLE}")
  endif()
  list(GET command 0 program)
  if(NOT program)
    message(FATAL_ERROR
      "stubwright_add_stub: cannot find Node.js or `stubwright`. Put it on PATH, "
      "or set STUBWRIGHT_COMMAND.")
  endif()
  set(${result} ${command} PARENT_SCOPE)
endfunction()

# The generated stubs at `place` in a folder that holds other files too. Those outside
# the build tree are left out: they may hold declarations that someone wrote.
function(_stubwright_shared_stubs result place)
  set(generated "")
  file(RELATIVE_PATH route "${CMAKE_BINARY_DIR}" "${place}")
  if(NOT route MATCHES "^\\.\\./" AND NOT IS_ABSOLUTE "${route}"
      AND NOT CMAKE_BINARY_DIR STREQUAL CMAKE_SOURCE_DIR)
    file(GLOB_RECURSE present CONFIGURE_DEPENDS "${place}/*.pyi")
    set(candidates "${place}.pyi" "${place}/__init__.pyi" ${present})
    list(REMOVE_DUPLICATES candidates)
    foreach(stub IN LISTS candidates)
      set(header "stubwright")
      if(EXISTS "${stub}")
        file(STRINGS "${stub}" header LIMIT_COUNT 1)
      endif()
      if(header MATCHES "[Ss]tubwright")
        list(APPEND generated "${stub}")
      endif()
    endforeach()
  endif()
  set(${result} "${generated}" PARENT_SCOPE)
endfunction()

function(_stubwright_install output module_path destination)
  get_filename_component(package_path "${module_path}" DIRECTORY)
  install(FILES "${output}/${module_path}.pyi"
    DESTINATION "${destination}/${package_path}" OPTIONAL)
  # The marker lies in the outermost package that is no namespace.
  set(folder "${module_path}")
  while(NOT folder STREQUAL "")
    install(FILES "${output}/${folder}/py.typed" DESTINATION "${destination}/${folder}" OPTIONAL)
    get_filename_component(folder "${folder}" DIRECTORY)
  endwhile()
  install(DIRECTORY "${output}/${module_path}"
    DESTINATION "${destination}/${package_path}" OPTIONAL
    FILES_MATCHING PATTERN "*.pyi")
endfunction()

function(_stubwright_absolute variable base)
  set(path "${${variable}}")
  if(NOT path MATCHES "^\\$<")
    get_filename_component(path "${path}" ABSOLUTE BASE_DIR "${base}")
  endif()
  set(${variable} "${path}" PARENT_SCOPE)
endfunction()

cmake_policy(POP)
