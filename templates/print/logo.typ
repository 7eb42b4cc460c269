// Only to try whether a logo can be set.
#set document(title: "Logo")
#image(bytes(json(bytes(sys.inputs.data)).logo), height: 16mm)
