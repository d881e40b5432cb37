# The folders of the renderer. Each may include itself and those before it; the test "layers" checks that.
set(rendering_layers core scene import film output sampling geometry materials lights culling guiding integrators
    training irradiance engine batch)
# What other commands make of it.
set(command_layers report pvs)
