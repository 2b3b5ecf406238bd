"""On Binder, Voilà runs inside JupyterLab's server. This gives its pages the course's frame."""

from favadlib.publish import live

live.use_our_jupyter_folder()
config = get_config()  # noqa: F821  (Jupyter supplies it)
config.VoilaConfiguration.template = "course"
config.VoilaConfiguration.prelaunch_hook = live.dress
config.VoilaExecutor.iopub_timeout = live.OUTPUT_WAIT_S
