project('qic-consumer', 'c', 'cpp',
  default_options: ['c_std=c99', 'cpp_std=c++17', 'warning_level=3', 'werror=true'])

executable('hello', '../../../examples-c/hello.c', dependencies: dependency('qic', static: true))
executable('wrapper', '../wrapper.cpp', dependencies: dependency('qic', version: '>=1.0'))
