from foamfw.runtime.wake import wake

wake()
