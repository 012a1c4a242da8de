"""The files that describe a job. Start with `manifest`."""

__all__ = [
    "manifest",  # the YAML file that lists a job's data
    "given_bitexts",  # the translations that a command's options add to one
    "joint_manifest",  # the manifest of the `joint` command
    "manifest_writer",  # a job as a manifest
    "job_record",  # the manifest that a pipeline keeps of its own data
]
