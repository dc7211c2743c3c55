VOLUME_CONTROL = 1
BLANK_SCREEN = 1
KEY_CONTROL = 1         ; with it the song loops
START_ADDRESS = $2000
