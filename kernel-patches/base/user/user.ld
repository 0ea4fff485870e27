/* Code and constants from address 0, read-only; variables from the next page. */
ENTRY(start)

PHDRS {
  constant PT_LOAD;
  variable PT_LOAD;
}

SECTIONS {
  .text 0 : { *(.text*) } :constant
  .rodata : { *(.rodata* .srodata*) }
  .data ALIGN(4096) : { *(.data* .sdata*) } :variable
  .bss ALIGN(ADDR(.data) + SIZEOF(.data), 16) : { *(.bss* .sbss* COMMON) }
  /DISCARD/ : { *(.eh_frame) }
}
