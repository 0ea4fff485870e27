/* The board starts every hart at the first byte of RAM, so the boot code comes first. */
ENTRY(boot)

SECTIONS {
  .text 0x80000000 : {
    *(.boot)
    *(.text*)
    /* The gate has a page to itself, because user page tables map it. */
    gate_page = ALIGN(4096);
    . = gate_page;
    *(.gate)
    . = gate_page + 4096;
  }
  text_end = .;
  .rodata : { *(.rodata* .srodata*) }
  .data : ALIGN(4096) { *(.data* .sdata*) }
  .bss : { *(.bss* .sbss* COMMON) }
  end = .;
}
