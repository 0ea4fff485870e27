ENTRY(_start)
SECTIONS {
  . = 0x80000000;
  .text : { *(.entry) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) }
  . = ALIGN(0x1000);
  .data : { *(.data .sdata) }
  .bss : { *(.sbss .bss) }
}
